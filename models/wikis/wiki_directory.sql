{{ config(materialized='view') }}

with totals as (
    select
        wiki,
        max(domain) as domain,
        sum(changes)::bigint as changes,
        sum(bot_changes)::bigint as bot_changes,
        sum(human_changes)::bigint as human_changes,
        sum(case when type in ('edit', 'new') then changes else 0 end)::bigint as num_edits,
        sum(case when type in ('edit', 'new') then net_growth else 0 end)::bigint as delta_len
    from {{ ref('daily_changes') }}
    group by wiki
),

-- A host is a project of its own, as commons.wikimedia.org is, or one language
-- of a family, as fr.wikipedia.org is.
placed as (
    select
        totals.*,
        coalesce(sites.project, families.project) as project,
        case
            when sites.project is null and families.project is not null
                then split_part(totals.domain, '.', 1)
        end as language_code
    from totals
    left join {{ ref('wiki_projects') }} as sites
        on totals.domain = sites.domain
    left join {{ ref('wiki_projects') }} as families
        on totals.domain = split_part(totals.domain, '.', 1) || '.' || families.domain
)

select
    placed.wiki,
    placed.domain,
    placed.project,
    placed.language_code,
    languages.language,
    coalesce(languages.direction, 'ltr') as direction,
    placed.changes,
    placed.bot_changes,
    placed.human_changes,
    placed.num_edits,
    placed.delta_len
from placed
left join {{ ref('wiki_languages') }} as languages
    on placed.language_code = languages.language_code
