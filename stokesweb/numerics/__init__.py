"""General numerical methods. Nothing here knows any physics."""
