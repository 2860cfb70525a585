"""Parses statements in sqlfluff's Snowflake dialect, and prints the faults of each."""
import json, sys

from sqlfluff.core import FluffConfig, Linter

linter = Linter(config=FluffConfig(overrides={"dialect": "snowflake", "templater": "raw"}))
faults = [
    [violation.desc() for violation in linter.parse_string(sql + "\n").violations]
    for sql in json.load(sys.stdin)
]
json.dump(faults, sys.stdout)
