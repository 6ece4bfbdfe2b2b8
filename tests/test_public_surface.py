"""What a release has offered stays. Add to these lists; never take from them."""

import inspect

import pytest

import tagger
from tagger.cli.main import main

READING = (
    "--format --column --word-column --feature-columns --separator --encoding --sentence-end "
    "--skip-invalid --wrapped --one-per-line --lemma-column --abbreviations --text-column "
    "--id-column --keep-going"
)
LEARNING = (
    "-a --algorithm --order --classic --bidirectional --epochs --l1 --l2 --cutoff --dropout --seed"
)
FLAGS = {
    "train": (
        f"{READING} {LEARNING} -o --output --dev --init --unlabeled --em --iterations "
        "--lexicon --scheduler --word-classes"
    ),
    "tag": (
        f"{READING} -m --model -o --output --to --confidence --nbest --keep-tags "
        "--decoder --beam --lexicon --map -j --jobs --scheduler --lemmas --least-certain"
    ),
    "find": f"{READING} -m --model --count --context --to -o --output --lexicon -j --jobs",
    "eval": (
        f"{READING} --gold -m --model --pred --pred-column --pred-format --against "
        "--seed --confidence --top --json --html --decoder --beam --lexicon --map -j "
        "--jobs --raw"
    ),
    "crossval": (f"{READING} {LEARNING} --folds --decoder --beam --lexicon --json -j --jobs"),
    "audit": (f"{READING} {LEARNING} --top --folds --json -j --jobs"),
    "explain": ("-m --model --svg --top --format --features --beam --lexicon --json"),
    "score": (f"{READING} -m --model --json --beam"),
    "sample": ("-m --model -n --seed --length --to"),
    "info": (f"{READING} -m --model --word --top --json --tables --words"),
    "convert": (f"{READING} --to --map -o --output"),
    "install": "--if-missing",
    "models": "--all",
}
ARGUMENTS = {
    "Lexicon": "source encoding",
    "audit": "sentences algorithm top folds jobs progress",
    "convert": "sentences output to tag_map",
    "crossval": "sentences algorithm folds decoder beam lexicon jobs progress",
    "evaluate": "model gold predicted against tag_map confidence seed jobs raw",
    "explain": "model sentence top beam lexicon",
    "find": "pattern texts model count context jobs wrapped one_per_line abbreviations",
    "info": "source word tables words top",
    "load": "model",
    "read": "sources",
    "score": "model sentences beam",
    "tag_files": (
        "model corpus output to confidence nbest tag_map jobs lemmas least_certain progress"
    ),
    "train": "sentences algorithm dev unlabeled lexicon word_classes init progress",
    "Model.tag": "words",
    "Model.tag_sents": "sentences",
    "Model.tag_text": "text wrapped one_per_line abbreviations",
    "Model.annotate": "text wrapped one_per_line abbreviations",
    "install": "name if_missing",
    "Model.pipe": "texts jobs wrapped one_per_line abbreviations",
    "Model.table": "texts confidence jobs wrapped one_per_line abbreviations",
    "Model.confidence": "sentences",
    "Model.nbest": "words n",
    "Model.sample": "n seed length",
    "Model.save": "path",
}


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command):
    offered = {flag for option in main.get_command(None, command).params for flag in option.opts}
    assert set(FLAGS[command].split()) - offered == set()


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_function_keeps_its_arguments_in_their_order(name):
    function, promised = tagger, ARGUMENTS[name].split()
    for part in name.split("."):
        function = getattr(function, part)
    assert [each for each in inspect.signature(function).parameters if each in promised] == promised
