"""`find`: the matches of a pattern in texts and corpora, as a concordance or as counts."""
