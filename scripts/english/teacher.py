"""The teacher: a pretrained transformer, tuned to tag English.

It tags free text, from which the built-in model then learns. Only this file needs PyTorch, so it
runs in an environment of its own, and it does not import `tagger`. It never learns from the dev
files of the treebanks, so settings of the student can be tried on them.
"""

import argparse
import random
import time
from collections.abc import Iterator
from functools import cache
from itertools import chain
from pathlib import Path
from statistics import fmean

import torch
from transformers import AutoConfig, AutoModel, AutoTokenizer

from english.stages import finished
from english.trees import Sentence, is_verb, read_trees, without_held_out, write_conllu

COLUMNS = {"xpos": 1.0, "upos": 0.3, "feats": 0.3}  # each one's weight in the loss
HARD_WORD_WEIGHT = 3.0  # a noun-verb sentence has only one label
EPOCHS = 2
LEARNING_RATE = 1.2e-4
TRAINING_BATCH, TAGGING_BATCH = 800, 1500  # in word pieces
MOST_LAYERS = 8  # the lower layers know the grammar; each further one only costs time
MOST_PIECES = 6  # of a word: more come only from addresses and rows of marks
SECONDS_BETWEEN_CHECKPOINTS = 240
CASES = 5  # no letters, lower, capitalised, upper, mixed
LEFT_OUT = ""  # a label that teaches nothing
# With these instructions bfloat16 is faster than float32. Without them it is eight times slower.
USE_BFLOAT16 = any(map(torch.cpu.get_capabilities().get, ("avx512_bf16", "amx_bf16")))
LARGEST_WEIGHT = 63  # in 8 bits: with larger ones, sums overflow on some processors

Tagsets = dict[str, list[str]]  # by column


def case_of(word: str) -> int:
    if word.lower() == word.upper():
        return 0
    if word.islower():
        return 1
    if word[1:] == word[1:].lower():
        return 2
    return 3 if word.isupper() else 4


def follows_ewt(sentence: Sentence) -> bool:
    """Only the other treebanks have their features left out. So free text is tagged as EWT is."""
    return sentence[0].feats != LEFT_OUT


class EightBitLinear(torch.nn.Module):
    """It does the work of a trained linear layer with small whole numbers, which is faster."""

    def __init__(self, layer: torch.nn.Linear) -> None:
        super().__init__()
        weights, self.bias = layer.weight.detach(), layer.bias.detach()
        scales = weights.abs().amax(1) / LARGEST_WEIGHT
        zeros = torch.zeros(len(scales), dtype=torch.long)
        rounded = torch.quantize_per_channel(weights, scales, zeros, 0, torch.qint8)
        self.weights = torch.ops.quantized.linear_prepack(rounded)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        """Each piece has its own scale, or one with large values would blur all the others."""
        scales = torch.maximum(inputs.amax(-1, keepdim=True), -inputs.amin(-1, keepdim=True))
        products = torch.ops.quantized.linear_dynamic(inputs / scales, self.weights)
        return products.mul_(scales).add_(self.bias)


class Teacher(torch.nn.Module):
    """Two learnt vectors are added to the input of each word.

    One is for its case, as some transformers lack that. The other says whether the sentence follows
    EWT, so that the conventions of the treebanks do not mix.
    """

    def __init__(self, transformer: str, tagsets: Tagsets) -> None:
        super().__init__()
        self.tagsets = tagsets
        self.splitter = AutoTokenizer.from_pretrained(transformer)
        config = AutoConfig.from_pretrained(
            transformer, attention_probs_dropout_prob=0.0, hidden_dropout_prob=0.0
        )
        config.num_hidden_layers = min(config.num_hidden_layers, MOST_LAYERS)
        self.encoder = AutoModel.from_pretrained(
            transformer,
            config=config,
            add_pooling_layer=False,
            attn_implementation="eager",  # on a CPU it is the faster one for short sentences
        )
        self.encoder.get_input_embeddings().requires_grad_(False)
        width = self.encoder.config.hidden_size
        self.cases = torch.nn.Embedding.from_pretrained(torch.zeros(CASES, width), freeze=False)
        self.conventions = torch.nn.Embedding.from_pretrained(torch.zeros(2, width), freeze=False)
        self.heads = torch.nn.ModuleDict(
            {column: torch.nn.Linear(2 * width, len(tags)) for column, tags in tagsets.items()}
        )
        self.pieces = cache(self._pieces)

    def _pieces(self, word: str) -> list[int]:
        plain = word.translate(str.maketrans("‘’“”", "''\"\""))
        pieces = self.splitter.encode(" " + plain, add_special_tokens=False)
        if len(pieces) > MOST_PIECES:
            return pieces[: MOST_PIECES - 2] + pieces[-2:]
        return pieces or [self.splitter.unk_token_id]

    def batches(self, sentences: list[Sentence], size: int) -> list[list[int]]:
        """The sentences' numbers. Those of a batch have like lengths, so they need no padding."""
        lengths = [2 + sum(len(self.pieces(word.text)) for word in each) for each in sentences]
        batches: list[list[int]] = [[]]
        for number in sorted(range(len(sentences)), key=lengths.__getitem__):
            if batches[-1] and (len(batches[-1]) + 1) * lengths[number] > size:
                batches.append([])
            batches[-1].append(number)
        return batches

    def forward(self, batch: list[Sentence]) -> dict[str, torch.Tensor]:
        """For each column, the log probabilities: (words of the batch, tags)."""
        rows, words = [], 0
        for sentence in batch:  # a row has a (piece, case, word's number from 1) for each piece
            row = [(self.splitter.cls_token_id, 0, 0)]
            for word in sentence:
                words += 1
                row += [(piece, case_of(word.text), words) for piece in self.pieces(word.text)]
            rows.append(torch.tensor([*row, (self.splitter.sep_token_id, 0, 0)]))
        pieces, cases, owners = torch.nn.utils.rnn.pad_sequence(rows, batch_first=True).unbind(2)
        lengths = torch.tensor([len(row) for row in rows])
        conventions = torch.tensor([[int(follows_ewt(sentence))] for sentence in batch])
        added = self.cases(cases) + self.conventions(conventions)
        layers = self.encoder(
            inputs_embeds=self.encoder.get_input_embeddings()(pieces) + added,
            attention_mask=torch.arange(pieces.shape[1]) < lengths[:, None],
            output_hidden_states=True,
        ).hidden_states
        # The middle layer knows more of a word's form than the last one does.
        states = torch.cat([layers[-1], layers[len(layers) // 2]], 2).flatten(0, 1)
        owners = owners.flatten()
        sums = states.new_zeros(words + 1, states.shape[1]).index_add(0, owners, states)
        means = (sums / owners.bincount()[:, None].to(sums.dtype))[1:]
        return {name: head(means).float().log_softmax(1) for name, head in self.heads.items()}

    def loss(self, batch: list[Sentence]) -> torch.Tensor:
        """VERB and NON-VERB each allow a set of Penn tags."""
        words = [word for sentence in batch for word in sentence]
        scores = self(batch)
        total = torch.zeros(())
        for column, weight in COLUMNS.items():
            numbers = {tag: number for number, tag in enumerate(self.tagsets[column])}
            gold = torch.tensor([numbers.get(getattr(word, column), -1) for word in words])
            total += weight * torch.nn.functional.nll_loss(
                scores[column], gold, ignore_index=-1, reduction="sum"
            )
        verbs = torch.tensor([is_verb(tag) for tag in self.tagsets["xpos"]])
        for place, word in enumerate(words):
            if word.xpos in ("VERB", "NON-VERB"):
                allowed = verbs == (word.xpos == "VERB")
                total -= HARD_WORD_WEIGHT * scores["xpos"][place, allowed].logsumexp(0)
        return total / TRAINING_BATCH

    def end_training(self) -> None:
        """Change to the numbers with which this processor tags fastest."""
        self.eval()
        if USE_BFLOAT16:
            self.to(torch.bfloat16)
            return
        for name, layer in list(self.encoder.named_modules()):
            if isinstance(layer, torch.nn.Linear):
                self.encoder.set_submodule(name, EightBitLinear(layer))

    def tag(self, sentences: list[Sentence]) -> list[Sentence]:
        tagged = list(sentences)
        for batch in self.batches(sentences, TAGGING_BATCH):
            with torch.inference_mode():
                scores = self([sentences[number] for number in batch])
            best = {column: iter(each.argmax(1).tolist()) for column, each in scores.items()}
            for number in batch:
                tagged[number] = [
                    word._replace(**{c: self.tagsets[c][next(tags)] for c, tags in best.items()})
                    for word in sentences[number]
                ]
        return tagged


def treebanks(corpora: Path) -> list[Sentence]:
    """GUM's features are left out, since they follow other conventions than EWT's."""
    sentences = without_held_out(read_trees(corpora / "en-nounverb-dev.conllu"))
    sentences += read_trees(corpora / "en-gum-train.conllu")
    sentences = [[word._replace(feats=LEFT_OUT) for word in sentence] for sentence in sentences]
    return [*sentences, *read_trees(corpora / "en-ewt-train.conllu")]


def report(teacher: Teacher, path: Path) -> None:
    gold = list(read_trees(path))
    pairs = list(zip(chain(*gold), chain(*teacher.tag(gold)), strict=True))
    for column in COLUMNS:
        accuracy = fmean(getattr(right, column) == getattr(given, column) for right, given in pairs)
        print(f"{path.name}, {column}: {accuracy:.2%}", flush=True)


def tagsets_of(sentences: list[Sentence]) -> Tagsets:
    labelled = [w for s in sentences for w in s if w.xpos not in ("_", "VERB", "NON-VERB")]
    return {name: sorted({getattr(w, name) for w in labelled} - {LEFT_OUT}) for name in COLUMNS}


def schedule(teacher: Teacher, sentences: list[Sentence]) -> Iterator[list[Sentence]]:
    """The batches of all epochs, the same in every run."""
    draw = random.Random(0)
    for _ in range(EPOCHS):
        shuffled = draw.sample(sentences, len(sentences))
        batches = teacher.batches(shuffled, TRAINING_BATCH)
        for batch in draw.sample(batches, len(batches)):
            yield [shuffled[number] for number in batch]


def learning_rate(progress: float) -> float:
    """It rises quickly, has fallen to a half after two thirds of the steps, and ends at zero."""
    return LEARNING_RATE * min(15 * progress, 1 - 0.75 * progress, 1.5 * (1 - progress))


def train(teacher: Teacher, sentences: list[Sentence], checkpoint: Path) -> None:
    """It goes on from the checkpoint, if there is one."""
    batches = list(schedule(teacher, sentences))
    optimiser = torch.optim.AdamW([p for p in teacher.parameters() if p.requires_grad], fused=True)
    done = 0
    if checkpoint.exists():
        done, weights, moments = torch.load(checkpoint)
        teacher.load_state_dict(weights)
        optimiser.load_state_dict(moments)
    teacher.train()
    saved_at, losses = time.monotonic(), []
    for step in range(done, len(batches)):
        progress = (step + 0.5) / len(batches)
        optimiser.param_groups[0]["lr"] = learning_rate(progress)
        torch.manual_seed(step)
        with torch.autocast("cpu", torch.bfloat16, enabled=USE_BFLOAT16):
            loss = teacher.loss(batches[step])
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(teacher.parameters(), 1.0)
        optimiser.step()
        losses.append(loss.item())
        if time.monotonic() - saved_at > SECONDS_BETWEEN_CHECKPOINTS or step + 1 == len(batches):
            with finished(checkpoint) as path:
                torch.save((step + 1, teacher.state_dict(), optimiser.state_dict()), path)
            print(f"step {step + 1} of {len(batches)}: loss {fmean(losses):.3f}", flush=True)
            saved_at, losses = time.monotonic(), []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, help="the folder of the treebanks")
    parser.add_argument("work", type=Path, help="it tags text/*.conllu there, into tagged/")
    parser.add_argument("--transformer", required=True, help="a folder, or a public name")
    parser.add_argument("--threads", type=int, default=1)
    arguments = parser.parse_args()
    torch.set_num_threads(arguments.threads)
    torch.manual_seed(0)
    sentences = treebanks(arguments.corpora)
    teacher = Teacher(arguments.transformer, tagsets_of(sentences))
    train(teacher, sentences, arguments.work / "teacher.pt")
    teacher.end_training()
    report(teacher, arguments.corpora / "en-ewt-dev.conllu")
    for text in sorted(arguments.work.glob("text/*.conllu")):
        if not (tagged := arguments.work / "tagged" / text.name).exists():
            with finished(tagged) as path:
                write_conllu(teacher.tag(list(read_trees(text))), path)
            print(tagged, flush=True)


if __name__ == "__main__":
    main()
