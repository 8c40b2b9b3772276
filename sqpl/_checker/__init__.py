"""Check evidence against the original formula. It shares only the readers with the engines.

| Evidence | Start at | It rests on |
|---|---|---|
| A certificate | `strategy` | `satisfiability`, after the shortcuts `windows` and `definitions` |
| Synthesized functions | `synthesis` | The same |
| A proof | `proof` | `resolution` and `scheme`, or `instances` and `rup` |
| Any, for an audit | `plain` | Nothing: `lemmas` and `lrat` prove that file to another checker |
"""
