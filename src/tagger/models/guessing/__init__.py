"""P(tag | word) for any word: counted for common words, guessed from spelling for the rest."""
