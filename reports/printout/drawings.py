"""The printout's pictures, QR code and tick boxes."""

import io
import math

import qrcode
from msgspec.structs import replace
from PIL import Image, ImageChops, ImageFilter
from reportlab.lib.colors import black, white
from reportlab.lib.utils import ImageReader
from reportlab.platypus import Flowable

from exercises.models import Prescription
from exercises.pictures import Moment, picture, request_for
from patients.uploads import content_of
from reports.printout.contents import Boxes

# About 300 dots an inch. More would only make the file slow to print.
_PHOTO_PIXELS, _POSE_PIXELS = 800, 560


class ExercisePicture(Flowable):
    """An image, as large as fits that box."""

    def __init__(self, image: Image.Image, width: float, height: float) -> None:
        super().__init__()
        scale = min(width / image.width, height / image.height)
        self.width, self.height, content = scale * image.width, scale * image.height, io.BytesIO()
        image.save(content, "JPEG", quality=85)
        self._jpeg = content.getvalue()

    def draw(self) -> None:
        self.canv.drawImage(ImageReader(io.BytesIO(self._jpeg)), 0, 0, self.width, self.height)


def pictures_of(prescription: Prescription) -> list[Image.Image]:
    """A therapist's photo, or the figure's start and end poses, or else only its posture."""
    own = prescription.own
    if own and own.photo:
        photo = Image.open(io.BytesIO(content_of(own.photo)))
        photo.thumbnail((_PHOTO_PIXELS, _PHOTO_PIXELS))
        return [photo]
    request = request_for(prescription, _POSE_PIXELS)
    definition = own.definition if own and request.own else None
    moments: tuple[Moment, ...] = ("start", "end") if request.subject.slug else ("start",)
    poses = [
        Image.open(io.BytesIO(picture(replace(request, moment=moment), definition))).convert("RGBA")
        for moment in moments
    ]
    # Both are cut alike, so that they keep the same scale.
    kept = ImageChops.lighter(poses[0].getchannel("A"), poses[-1].getchannel("A")).getbbox()
    return [_in_grey(pose.crop(kept)) for pose in poses]


def _in_grey(pose: Image.Image) -> Image.Image:
    """With an outline, so that pale skin and furniture survive a photocopier."""
    paper = Image.new("RGBA", pose.size, "white")
    solid = pose.getchannel("A").point(lambda alpha: 255 * (alpha > 200))
    paper.paste("#444444", mask=solid.filter(ImageFilter.MaxFilter(3)))
    return Image.alpha_composite(paper, pose).convert("L")


class QrCode(Flowable):
    """Its size includes the white border that a scanner needs."""

    def __init__(self, link: str, size: float) -> None:
        super().__init__()
        code = qrcode.QRCode()
        code.add_data(link)
        self._modules, self.width, self.height = code.get_matrix(), size, size

    def draw(self) -> None:
        side, path = self.width / len(self._modules), self.canv.beginPath()
        for row, modules in enumerate(self._modules, 1):
            for column, is_dark in enumerate(modules):
                if is_dark:
                    path.rect(column * side, self.height - row * side, side, side)
        self.canv.setFillColor(black)
        self.canv.drawPath(path, stroke=0, fill=1)


class TickBoxes(Flowable):
    """Squares, or circles for a day that the patient may choose. With none, a dash."""

    SIDE, SPACE = 17, 3

    def __init__(self, boxes: Boxes, is_optional: bool, width: float) -> None:
        super().__init__()
        self.boxes, self._is_optional, step = boxes, is_optional, self.SIDE + self.SPACE
        self._across = max(1, min(boxes.times, int((width + self.SPACE) // step)))
        self.width = self._across * step - self.SPACE
        self.height = max(1, math.ceil(boxes.times / self._across)) * step - self.SPACE

    def draw(self) -> None:
        canvas, side, step = self.canv, self.SIDE, self.SIDE + self.SPACE
        canvas.setStrokeColor(black)
        canvas.setFillColor(white)
        canvas.setLineWidth(1)
        if not self.boxes.times:
            canvas.line(3, side / 2, side - 3, side / 2)
        for k in range(self.boxes.times):
            row, column = divmod(k, self._across)
            x, y = column * step, self.height - side - row * step
            if self._is_optional:
                canvas.circle(x + side / 2, y + side / 2, side / 2)
            else:
                canvas.rect(x, y, side, side)
            if k < self.boxes.done:
                canvas.lines([(x + 4, y + 9, x + 8, y + 4), (x + 8, y + 4, x + 14, y + 14)])
