{# The Wikipedia edits of the last `amount` of `unit` up to the present. #}
{% macro recent_wikipedia_edits(amount, unit) -%}
    select edits.*, present.present_at
    from {{ ref('wikipedia_edits') }} as edits
    inner join {{ ref('wiki_present') }} as present
        on edits.dt > present.present_at - interval '{{ amount }} {{ unit }}'
    where edits.dt <= present.present_at
{%- endmacro %}
