def rows(people, record, text):
    """Something in each of this app's tables, by the names that its routes use."""
    return {}
