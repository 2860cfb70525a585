{# Text as a SQL literal. On Snowflake a backslash is an escape too. #}
{% macro text_literal(text) -%}
    {%- set text = text | replace('\\', '\\\\') if target.type == 'snowflake' else text -%}
    '{{ text | replace("'", "''") }}'
{%- endmacro %}
