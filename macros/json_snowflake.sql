{# The Kafka connector stores an object or a string, by its converter. #}
{% macro snowflake__read_json(column, paths) -%}
    iff(is_varchar({{ column }}), try_parse_json({{ column }}::varchar), {{ column }})
{%- endmacro %}

{# event.meta.id becomes event['meta']['id']. #}
{% macro snowflake_json_value(path) -%}
    {%- set steps = path.split('.') -%}
    {{ steps[0] }}{% for key in steps[1:] %}['{{ key }}']{% endfor %}
{%- endmacro %}

{% macro snowflake__json_text(path) -%}
    as_varchar({{ snowflake_json_value(path) }})
{%- endmacro %}

{% macro snowflake__json_integer(path) -%}
    as_integer({{ snowflake_json_value(path) }})
{%- endmacro %}

{% macro snowflake__json_boolean(path) -%}
    as_boolean({{ snowflake_json_value(path) }})
{%- endmacro %}

{# The pattern keeps out bare numbers, which Snowflake would read as epoch times. #}
{% macro snowflake__json_iso_time(path) -%}
    {%- set text = snowflake__json_text(path) -%}
    case when {{ text }} like '____-__-__%' then convert_timezone('UTC', try_to_timestamp_tz({{ text }}))::timestamp_ntz end
{%- endmacro %}

{% macro snowflake__json_epoch_time(path) -%}
    {%- set seconds = snowflake__json_integer(path) -%}
    case when {{ seconds }} between 0 and 253402300799 then to_timestamp_ntz({{ seconds }}, 0) end
{%- endmacro %}

{% macro snowflake__received_at(metadata) -%}
    to_timestamp_ntz(coalesce({{ metadata }}['CreateTime'], {{ metadata }}['LogAppendTime'])::bigint, 3)
{%- endmacro %}
