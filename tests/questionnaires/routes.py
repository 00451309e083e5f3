ROUTES = {}
SHARED = set()
