"""What the code knows of English without being taught. A fact about English belongs here.

Much of it is only a candidate, which the evidence of a corpus switches on: counts of tokens cannot
show that `gon` and `na` were once written together, and a small corpus may hold 's but not 've.
"""

PRONOUN = "I"  # a word, though it looks like an initial

NEGATION = "n't"
POSSESSIVE = "'s"
CLITICS = (NEGATION, POSSESSIVE, "'m", "'d", "'re", "'ve", "'ll")
SURE_CLITICS = (NEGATION, "'ll", "'re", "'ve")  # a corpus that splits one of these is English
BEFORE_APOSTROPHE = "sSnN"  # the last letters of boys' and goin'

# Left out are the likes of `its`, `were` and `well`, which are more often words in their own right.
_FUSED_WORDS = """
    can|not gon|na wan|na got|ta out|ta lem|me gim|me
    ai|nt are|nt ca|nt could|nt did|nt do|nt does|nt had|nt has|nt have|nt is|nt should|nt was|nt
    were|nt wo|nt would|nt i|m i|ve you|ve we|ve they|ve you|re they|re you|ll they|ll
    he|s she|s that|s there|s what|s
"""
FUSED_WORDS = [word.split("|") for word in _FUSED_WORDS.split()]

_UNITS = "am pm k m mm cm km ft mph g mg kg lb lbs oz ml kb mb gb min mins hr hrs yr yrs"
UNITS = _UNITS.split()

# These hold for every corpus: many languages share them, and they are ordinary words in few.
_ABBREVIATIONS = "Mr Mrs Dr Prof Inc Corp Co etc approx cf excl incl"
ABBREVIATIONS = _ABBREVIATIONS.split()
NEVER_LAST = ("approx.", "cf.", "e.g.", "esp.", "excl.", "i.e.", "incl.", "viz.")  # in a sentence
# These may be words too, so they keep their stop only next to a number.
_DOUBTFUL = "al ca ch chap eq eqs fig figs max min no nos op para pp ref refs sec sect tab viz"
DOUBTFUL_ABBREVIATIONS = frozenset([*_DOUBTFUL.split(), "vol", "vols", "vs", *UNITS])

# A name and one of these go on the sentence of the quotation before them: "Why?" Ann asked.
_SPEECH_VERBS = """
    added admitted agreed announced answered asked asks barked begged bellowed breathed called
    continued cried cries declared demanded echoed enquired exclaimed exclaims explained gasped
    groaned growled grumbled hissed inquired insisted interrupted moaned mumbled murmured muttered
    ordered pleaded prompted protested queried remarked repeated replied replies responded retorted
    roared said says screamed shouted shouts shrieked snapped snarled sobbed stammered suggested
    teased thought told urged wailed warned whispered whispers wondered wrote yelled yells
"""
SPEECH_VERBS = frozenset(_SPEECH_VERBS.split())
NO_NAMES = ("Nobody", "Nothing", "Somebody", "Someone", "Something", "Everybody", "Everyone")

# The attribute `company` of saved models depends on these.
_COMPANIES = ("co", "corp", "inc", "ltd", "llc", "plc", "gmbh", "ag", "sa", "nv")
COMPANY_ENDINGS = frozenset(name + stop for name in _COMPANIES for stop in ("", "."))

# Parts of regular expressions.
CLITIC_LETTERS = r"(?i:[stdm]|re|ve|ll)\b"  # what follows the apostrophe of a clitic
PLURAL_POSSESSIVE = r"\w{2,}s'"
POSSESSIVE_AFTER_STOP = r"\.'(?=[sS]\b)"  # the middle of U.S.'s
DECADE = r"(?<!\w)'(?=\d\ds?\b(?!'))"  # the apostrophe of '90s
TELEPHONE_NUMBER = r"(?<!\d)\d{3}-\d{4}"  # as in North America
ZIP_CODE = r"^\d{5}-\d{4}$"
