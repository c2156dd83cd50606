"""`dstr receive`: from links to pictures, with a database in between.

    links ─▶ intake ─▶ database ─▶ workers ─▶ darkroom ─▶ PNG files ─▶ outbox
                          └─▶ web

Nothing that matters is kept in memory. What is left to do is a column of the database, so a
restart needs no code of its own.
"""
