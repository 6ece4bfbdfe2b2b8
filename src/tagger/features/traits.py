"""The traits of a word type: flags from which its attributes and its sentence's are made."""

TRAITS = 8
HAS_CAPITAL, HAS_SMALL, HAS_DIGIT, HAS_HYPHEN, MAY_HAVE_SUBWORDS = range(5)  # from its shape
IS_CAPITALISED, ENDS_COMPANY, IS_VERB = range(5, TRAITS)

# The characters of a shape that show each trait.
SHAPE_SIGNS = {
    HAS_CAPITAL: b"X",
    HAS_SMALL: b"x",
    HAS_DIGIT: b"d",
    HAS_HYPHEN: b"-",
    MAY_HAVE_SUBWORDS: b"- o",
}
