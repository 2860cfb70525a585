{{ config(materialized='view') }}

with edits as (
    {{ recent_wikipedia_edits(whole_number('edit_war_minutes', 60), 'minutes') }}
),

-- The stream does not mark reverts, and summaries differ by language. But an
-- edit that takes back exactly the bytes of someone else's is nearly always one.
reverts as (
    select *
    from edits
    where exists (
        select 1
        from edits as undone
        where
            undone.wiki = edits.wiki
            and undone.revision_new = edits.revision_old
            and undone.length_old = edits.length_new
            and undone.editor <> edits.editor
            and undone.delta_len <> 0
    )
),

pages as (
    select
        wiki,
        title,
        max(url) as url,
        max(namespace) as namespace,
        max(language_code) as language_code,
        count(*) as reverts,
        count(distinct editor) as reverters,
        max(dt) as last_reverted_at
    from reverts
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
    pages.last_reverted_at
from pages
left join {{ ref('wiki_languages') }} as languages
    on pages.language_code = languages.language_code
left join {{ ref('wiki_namespaces') }} as namespaces
    on pages.namespace = namespaces.namespace
where pages.reverters >= 2
