"""What is learnt from a corpus: its conventions, and the parts that correct the rules."""
