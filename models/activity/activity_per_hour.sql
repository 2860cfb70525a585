{{ config(materialized='view') }}

{{ activity_per('hour') }}
