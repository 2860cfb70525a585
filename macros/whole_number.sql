{# A variable that goes into SQL as a number. #}
{% macro whole_number(name, default) -%}
    {%- set value = var(name, default) | string -%}
    {%- if not value.isdigit() or value | int < 1 or value | int > 100000000 -%}
        {{ exceptions.raise_compiler_error(
            "the variable '" ~ name ~ "' must be a whole number from 1 to 100000000, not '" ~ value ~ "'."
        ) }}
    {%- endif -%}
    {{ value | int }}
{%- endmacro %}
