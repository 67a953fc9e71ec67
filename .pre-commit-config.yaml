# The hooks use the pinned tools in .venv, so they agree with .ci/run. `python3 bootstrap.py test` installs those.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy
        language: system
        types: [python]
        pass_filenames: false
      - id: generated-pages
        name: generated pages
        entry: .venv/bin/python docs/generate.py
        language: system
        files: ^(screening/|docs/generate\.py)
        pass_filenames: false
