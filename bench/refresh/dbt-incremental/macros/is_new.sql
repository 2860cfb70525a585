{# True for rows newer than any that this model has seen. The bound is a
   literal, so that DuckDB skips old row groups. #}
{% macro is_new(column, watermark) -%}
    {%- if is_incremental() -%}
        {%- set latest = run_query('select max(' ~ watermark ~ ')::varchar from ' ~ this) -%}
        {{ column }} > timestamp '{{ latest.rows[0][0] }}'
    {%- else -%}
        true
    {%- endif -%}
{%- endmacro %}
