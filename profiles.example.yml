# Where models are built, in dbt's format. It is read when it is named profiles.yml.
# Choose an output with --target. Secrets belong in the environment or in .env.
wikiflow:
  target: dev
  outputs:
    dev:
      type: duckdb
      path: "{{ env_var('WIKIFLOW_DATABASE', 'data/wikiflow.duckdb') }}"

    # `wikiflow setup --target prod` prints the SQL that creates these in Snowflake.
    prod:
      type: snowflake
      account: "{{ env_var('SNOWFLAKE_ACCOUNT') }}"
      user: "{{ env_var('SNOWFLAKE_USER', 'wikiflow') }}"
      private_key_path: "{{ env_var('SNOWFLAKE_PRIVATE_KEY_PATH', 'rsa_key.p8') }}"
      private_key_passphrase: "{{ env_var('SNOWFLAKE_PRIVATE_KEY_PASSPHRASE', '') }}"
      role: wikiflow
      warehouse: wikiflow
      database: wikiflow
      schema: public
      threads: 4
