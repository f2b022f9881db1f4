"""The web service and its page. Its interface is HTTP: see docs/service.md.

The server's process only parses requests. Queries run in worker processes and jobs in their own,
so nothing is imported here that those would have to load.
"""
