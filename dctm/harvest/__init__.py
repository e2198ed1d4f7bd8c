"""Harvesting an OAI-PMH repository into a folder. Only this package uses the network."""
