{# True for every change, unless the variable `change_types` lists some types. #}
{% macro is_counted_change(type_column) -%}
    {%- set types = var('change_types', []) -%}
    {%- set types = types.split(',') if types is string else types -%}
    {%- if types -%}
        {{ type_column }} in (
            {%- for type in types -%}
                {{ text_literal(type | string | trim) }}{{ '' if loop.last else ', ' }}
            {%- endfor -%}
        )
    {%- else -%}
        true
    {%- endif -%}
{%- endmacro %}
