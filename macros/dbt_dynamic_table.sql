{# For dbt-duckdb, which has no dynamic tables: it builds them as plain tables.
   wikiflow ignores this file. #}
{% materialization dynamic_table, adapter='duckdb', supported_languages=['sql'] %}
    {{ return(materialization_table_duckdb()) }}
{% endmaterialization %}
