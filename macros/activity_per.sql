{# `activity_per_second`, added up to a longer unit. #}
{% macro activity_per(unit) -%}
select
    date_trunc('{{ unit }}', starts_at) as starts_at,
    sum(changes)::bigint as changes,
    sum(bot_changes)::bigint as bot_changes,
    sum(human_changes)::bigint as human_changes,
    sum(edits)::bigint as edits,
    sum(bot_edits)::bigint as bot_edits,
    sum(human_edits)::bigint as human_edits,
    sum(delta_len)::bigint as delta_len
from {{ ref('activity_per_second') }}
group by 1
{%- endmacro %}
