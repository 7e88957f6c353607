# How scripts/generate-client runs openapi-python-client.
package_name_override: generated
literal_enums: true
content_type_overrides:
  application/problem+json: application/json
post_hooks: []
