{{ config(materialized='view') }}

with edits as (
    {{ recent_wikipedia_edits(whole_number('trending_minutes', 15), 'minutes') }}
),

articles as (
    select
        wiki,
        title,
        max(url) as url,
        max(language_code) as language_code,
        count(distinct editor) as editors,
        count(*) as edits,
        coalesce(sum(delta_len), 0)::bigint as delta_len,
        max(dt) as last_edited_at
    from edits
    where namespace = 0 and not bot and title is not null
    group by wiki, title
),

-- Editors come first: one person who saves often is not a trend.
ranked as (
    select
        row_number() over (
            order by editors desc, edits desc, last_edited_at desc, wiki, title
        ) as rank,
        *
    from articles
)

select
    ranked.rank,
    ranked.wiki,
    ranked.title,
    ranked.url,
    ranked.language_code,
    coalesce(languages.language, ranked.language_code) as language,
    coalesce(languages.direction, 'ltr') as direction,
    ranked.editors,
    ranked.edits,
    ranked.delta_len,
    ranked.last_edited_at
from ranked
left join {{ ref('wiki_languages') }} as languages
    on ranked.language_code = languages.language_code
where ranked.rank <= 100
