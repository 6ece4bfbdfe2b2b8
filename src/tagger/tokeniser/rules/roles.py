"""What a token means for the end of a sentence. `chunks` gives roles; `_sentences` reads them."""

PENDING = 0  # a chunk that the rules have yet to cut
ADDRESS = 1  # or a chunk that is too long to be language
SYMBOL = 2
LOWER_WORD = 3
CAPITAL_WORD = 4  # or a word of a script without case
CHARACTER = 5  # of a script that is written without spaces
STARTER = 6  # a capitalised word that is seldom a name
NUMBER = 7
PAUSE = 8  # a comma or the like, with which no sentence begins
OPENER = 9
CLOSER = 10
QUOTE = 11  # opens or closes

# These may end a sentence.
ABBREVIATION = 12  # with its stop
SMILEY = 13
ELLIPSIS = 14
EXCLAMATION = 15  # or a question mark
PLAIN_STOP = 16  # after a word that is no abbreviation
STOP = 17
DOUBTFUL_STOP = 18  # after a word that is sometimes an abbreviation: No.
INITIAL_STOP = 19  # after one that usually is: J.
