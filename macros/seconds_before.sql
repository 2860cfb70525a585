{# A time, less a number of seconds that need not be a constant. #}
{% macro seconds_before(time, seconds) -%}
    {{ adapter.dispatch('seconds_before', 'wikiflow')(time, seconds) }}
{%- endmacro %}

{% macro duckdb__seconds_before(time, seconds) -%}
    {{ time }} - to_seconds({{ seconds }})
{%- endmacro %}

{% macro snowflake__seconds_before(time, seconds) -%}
    dateadd('second', -{{ seconds }}, {{ time }})
{%- endmacro %}
