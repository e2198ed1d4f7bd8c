"""Dublin Core as CIDOC CRM and back.

The rules are in `queries/crm/`, and their table in `vocab/crm-rules.ttl`.
"""
