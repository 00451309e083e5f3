from assessment.activities.parts import Parts
from assessment.exploring import sessions as exploring
from exercises.activities import EXPLORING

PARTS = {
    EXPLORING.slug: Parts(
        exploring.check_streams, exploring.resume, exploring.score, exploring.train
    ),
}
