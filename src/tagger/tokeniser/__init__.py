"""Raw text to tokens and sentences, split the way a training corpus was split.

Where a comment gives the effect of a threshold, it is the change in F1, in points, when that value
alone is halved or doubled. It was measured on the dev files of twelve treebanks: Armenian, Chinese,
English, French, Hungarian, Korean, Lithuanian, Portuguese, Tamil, Turkish, Uyghur and Vietnamese.
A "steady" value moves no word F1 by more than 0.2, and no sentence F1 by more than 0.5.
"""
