"""Conventions learnt from tiny corpora, each split in the manner of a well-known one."""

from text.span_scores import count_words, split

from tagger.tokeniser.conventions import Conventions
from tagger.tokeniser.learnt.conventions import learn_conventions
from tagger.tokeniser.tokeniser import Tokeniser


def learn(corpus):
    return learn_conventions(count_words(line.split() for line in corpus.strip().split("\n")))


PENN = learn("""
    `` We do n't know , '' Mr. Ash said -LRB- on Sept. 4 -RRB- .
    The well-known firm 's shares rose 5 % to $ 12 -- the most since Gov. Elm left ...
    He can not say if he is gon na be No. 1 , and we ca n't .
    No , it 's ` fine ' .
    No one in Mass. left .
""")

WEB = learn("""
    " I do n't want a long - term , part - time , low - paid job ( or e-mail ) . "
    i do nt like the 5 pm and / or 6 pm bus - it 's slow - ish - or the well - worn non-stop one
    The bus is n't here , Dr. Oak ...
""")

BROWN = learn("""
    `` I don't know , '' the boys' teacher said .
    It's a well-known fact that Mr. Ash's hat cost $5 , up 10% .
""")

FRENCH = learn("""
    « L' eau qu' il boit vient d' ici » , dit -il aujourd'hui .
    Où va -t-il ? Que fait -il ? Que boit -il ?
    A -t-il l' heure ? Y a -t-il un arc-en-ciel ?
""")

HUNGARIAN = learn("""
    A cég 1999. január 4. óta működik .
    A vevő a Tölgy Kft. volt , a dél-alföldi cég .
""")

NEUTRAL = Conventions()
ALL = [NEUTRAL, PENN, WEB, BROWN, FRENCH, HUNGARIAN]


def shown(text, conventions=NEUTRAL, **options):
    """The tokens between spaces, and the sentences between bars."""
    return " | ".join(map(" ".join, split(Tokeniser(conventions), text, **options)))
