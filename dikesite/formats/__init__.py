"""How each language writes a date. Django finds these by FORMAT_MODULE_PATH."""
