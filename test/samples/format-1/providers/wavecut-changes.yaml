# Edit each `type`, then run `wavecut prepare --changes` with this file.
# Types: breaking, feature, min-airflow, bugfix, misc, doc, skip.
# `wavecut changes --out` with this file adds new commits and keeps your types, but not your comments.
format: 1
providers:
  - id: gamma
    released: 1.0.0
    next: 1.0.1
    changes:
      - commit: d6452df642988e7435ff5249e87c28a26586c8f8
        subject: Fix gamma
        type: bugfix
        suggested: bugfix
        reason: the subject says "Fix"
