from assessment.activities.parts import Parts
from assessment.exploring import sessions as exploring
from assessment.games import sessions as games
from exercises.activities import EXPLORING, GAMES

PARTS = {
    EXPLORING.slug: Parts(
        exploring.check_streams, exploring.resume, exploring.score, exploring.train
    ),
    **dict.fromkeys(GAMES, Parts(games.check_streams, games.resume, games.score)),
}
