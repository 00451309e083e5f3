from assessment.activities.parts import Parts
from assessment.exploring import sessions as exploring
from assessment.gaming import sessions as gaming
from exercises.activities import EXPLORING, GAMES

PARTS = {
    EXPLORING.slug: Parts(
        exploring.check_streams, exploring.resume, exploring.score, exploring.train
    ),
    **dict.fromkeys(GAMES, Parts(gaming.check_streams, gaming.resume, gaming.score)),
}
