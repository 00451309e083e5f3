"""Settings, routes, the `rehab` command and the demo clinic."""
