"""What a first start shows: `rings` holds the documents, and `loading` stores them."""
