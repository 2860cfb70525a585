select
    dt,
    received_at,
    wiki,
    split_part(domain, '.', 1) as language_code,
    namespace,
    title,
    coalesce(uri, title_url) as url,
    changes.user as editor,
    coalesce(bot, false) as bot,
    revision_old,
    revision_new,
    length_old,
    length_new,
    {{ length_change() }} as delta_len
from {{ ref('wikichanges_parsed') }} as changes
where
    type in ('edit', 'new')
    and domain like '%.wikipedia.org'
    and wiki is not null
    and dt is not null
