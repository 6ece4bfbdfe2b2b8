"""The few words that the tokeniser knows without being taught.

Counts of tokens cannot show that `gon` and `na` were once written together, and a small corpus
may hold 's but not 've. So these are candidates, which the evidence of a corpus switches on.
"""

CLITICS = ("n't", "'s", "'m", "'d", "'re", "'ve", "'ll")

# Left out are the likes of `its`, `were` and `well`, which are more often words in their own right.
FUSED_WORDS = """
    can|not gon|na wan|na got|ta out|ta lem|me gim|me
    ai|nt are|nt ca|nt could|nt did|nt do|nt does|nt had|nt has|nt have|nt is|nt should|nt was|nt
    were|nt wo|nt would|nt i|m i|ve you|ve we|ve they|ve you|re they|re you|ll they|ll
    he|s she|s that|s there|s what|s
"""

# In lower case and in capitals, the last letters of boys' and goin'.
BEFORE_APOSTROPHE = "sSnN"

UNITS = "am pm k m mm cm km ft mph g mg kg lb lbs oz ml kb mb gb min mins hr hrs yr yrs"

# Shared by many languages, and ordinary words in few.
ABBREVIATIONS = ("Mr", "Mrs", "Dr", "Prof", "Inc", "Corp", "Co", "etc", "approx", "cf")
# These may be words too, so they keep their stop only next to a number.
DOUBTFUL_ABBREVIATIONS = """
    al ca ch chap eq eqs fig figs max min no nos op para pp ref refs sec sect tab viz vol vols vs
"""
