{{ config(publish={'topic': 'stats', 'as': 'stats'}) }}

select
    wiki,
    count(*) as num_edits,
    coalesce(sum({{ length_change() }}), 0)::bigint as delta_len
from {{ ref('wikichanges_parsed') }}
where type in ('edit', 'new')
group by wiki
