{{ config(materialized='view') }}

with edits as (
    {{ recent_wikipedia_edits(whole_number('edit_war_minutes', 60), 'minutes') }}
),

-- The stream does not mark reverts, and summaries differ by language. But an
-- edit that takes back exactly the bytes of someone else's is nearly always one.
judged as (
    select
        *,
        delta_len <> 0
        and length_new = lag(length_old) over (partition by wiki, title order by revision, dt)
        and editor <> lag(editor) over (partition by wiki, title order by revision, dt)
            as is_revert
    from edits
    where title is not null
),

pages as (
    select
        wiki,
        title,
        max(url) as url,
        max(namespace) as namespace,
        max(language_code) as language_code,
        count(case when is_revert then 1 end) as reverts,
        count(distinct case when is_revert then editor end) as reverters,
        count(*) as edits,
        max(case when is_revert then dt end) as last_reverted_at
    from judged
    group by wiki, title
)

select
    row_number() over (
        order by pages.reverts desc, pages.last_reverted_at desc, pages.wiki, pages.title
    ) as rank,
    pages.wiki,
    pages.title,
    pages.url,
    namespaces.namespace_name,
    pages.language_code,
    coalesce(languages.language, pages.language_code) as language,
    coalesce(languages.direction, 'ltr') as direction,
    pages.reverts,
    pages.reverters,
    pages.edits,
    pages.last_reverted_at
from pages
left join {{ ref('wiki_languages') }} as languages
    on pages.language_code = languages.language_code
left join {{ ref('wiki_namespaces') }} as namespaces
    on pages.namespace = namespaces.namespace
where pages.reverters >= 2
