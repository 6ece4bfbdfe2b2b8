"""What a token means for the end of a sentence. `chunks` gives roles; `_sentences` reads them."""

PENDING = 0  # a chunk that the rules have yet to cut
OTHER = 1  # an address, or a symbol
LOWER_WORD = 2
CAPITAL_WORD = 3  # or a word of a script without case
CHARACTER = 4  # of a script that is written without spaces
STARTER = 5  # a capitalised word that is seldom a name
NUMBER = 6
PAUSE = 7  # a comma or the like, with which no sentence begins
OPENER = 8
CLOSER = 9
QUOTE = 10  # opens or closes

# These may end a sentence.
ABBREVIATION = 11  # with its stop
SMILEY = 12
ELLIPSIS = 13
EXCLAMATION = 14  # or a question mark
STOP = 15
DOUBTFUL_STOP = 16  # after a word that is sometimes an abbreviation: No.
INITIAL_STOP = 17  # after one that usually is: J.
