{# Bytes that a change added to its page. A missing side is 0, as a new page's
   old length is. MediaWiki keeps lengths in 32 bits, so any other value gives
   NULL rather than overflow a sum. #}
{% macro length_change() -%}
    case
        when coalesce(length_old, length_new) between 0 and 4294967295
            and coalesce(length_new, length_old) between 0 and 4294967295
            then coalesce(length_new, 0) - coalesce(length_old, 0)
    end
{%- endmacro %}
