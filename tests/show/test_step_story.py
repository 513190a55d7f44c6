import psolab
from psolab.functions import sphere
from psolab.show.step_story import StepStory


def story(f, **options):
    result = psolab.minimize(f, [(-5, 5)] * 2, seed=1, iterations=1, record=True, **options)
    told = StepStory(result.history, 0, 0, 0)
    return " ".join([term.numbers for term in told.terms()] + told.reasons())


def test_textbook_arithmetic_is_not_shown_for_moves_that_do_not_follow_it():
    assert story(sphere).count("×") == 5
    assert story(sphere, settings=psolab.presets.ADAPTIVE).count("×") == 1
    restarted = story(lambda x: 1, settings=psolab.Settings(restart=True))
    assert "×" not in restarted and "starts afresh" in restarted
    assert "smaller violation" in story(sphere, constraints=lambda x: x[0])
