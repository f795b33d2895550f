"""Who may do what: roles, members and API tokens. Start with `permissions`."""
