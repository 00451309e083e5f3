// The texts of framing advice. Somebody who is lying down is never asked to get up.
import { isLying, type Posture } from "./outline";

type Texts = Record<string, string>;

/** While one of these lasts, the patient is still getting down onto the bed or mat. */
export const OUT_OF_POSITION = ["lie_down", "get_on_all_fours", "kneel_down"];

function upright(): Texts {
  return {
    nobody: gettext("I cannot see you. Move in front of the camera."),
    someone_else: gettext("Somebody else is in view. Ask them to step aside."),
    move_to_middle: gettext("Move to the middle of the picture."),
    step_back: gettext("Step back, so that I can see more of you."),
    feet_hidden: gettext("I cannot see your feet. Step back, or tilt the camera down."),
    arm_hidden: gettext("I cannot see your whole arm. Move back a little."),
    face_hidden: gettext(
      "I cannot see your whole face. Move back a little, or tilt the camera up.",
    ),
    kneel_down: gettext("Kneel down when you are ready. Take your time."),
    step_closer: gettext("Come a little closer."),
    turn_sideways: gettext("Turn sideways to the camera."),
    face_camera: gettext("Turn to face the camera."),
    turn_around: gettext("Turn around, so that the side you exercise is nearest the camera."),
    limit_sideways: gettext(
      "Turn sideways, so that I can watch your safe limit. Until then, I may warn you early.",
    ),
    limit_frontal: gettext(
      "Face the camera, so that I can watch your safe limit. Until then, I may warn you early.",
    ),
    limit_left: gettext(
      "I cannot watch your safe limit. Turn around, so that your left side is nearest the camera.",
    ),
    limit_right: gettext(
      "I cannot watch your safe limit. Turn around, so that your right side is nearest the camera.",
    ),
    limit_hidden: gettext(
      "I cannot watch your safe limit. Move so that I can see all of you, and keep the movement small.",
    ),
    limit_estimated: gettext(
      "In this exercise I cannot see your safe limit well. Take care to stay well within it.",
    ),
    sit_down: gettext("Sit down on the chair, sideways to the camera."),
    sensor_silent: gettext("Your sensor is sending nothing. Check that it is switched on."),
    keep_still: gettext("Get into the start position, and keep still."),
    practise: gettext("Now do the movement once, slowly, and come back. This one is not counted."),
    practise_left: gettext("Now bend once to your left, and come back. This one is not counted."),
    practise_right: gettext("Now bend once to your right, and come back. This one is not counted."),
    off_course: gettext(
      "Come back to the start position. If the sensor has slipped, press Pause and put it right.",
    ),
  };
}

function seated(): Texts {
  return {
    step_back: gettext("Move your chair back, so that I can see more of you."),
    feet_hidden: gettext("I cannot see your feet. Move your chair back, or tilt the camera down."),
    turn_sideways: gettext("Turn your chair sideways to the camera."),
    turn_around: gettext(
      "Turn your chair around, so that the side you exercise is nearest the camera.",
    ),
  };
}

function lying(posture: Posture): Texts {
  const limit = gettext(
    "From here I cannot see your safe limit well. Keep the movement small, and stay well within it.",
  );
  const liesDown: Partial<Record<Posture, string>> = {
    supine: gettext("Lie down on your back when you are ready. Take your time."),
    prone: gettext("Lie down on your front when you are ready. Take your time."),
  };
  return {
    nobody: gettext(
      "I cannot see you just now. Take your time. If you are in position, push any blanket aside.",
    ),
    turn_phone: gettext(
      "Turn the phone on its side. If the picture does not turn with it, switch off its rotation lock.",
    ),
    lie_down:
      liesDown[posture] ?? gettext("Lie down on your side when you are ready. Take your time."),
    get_on_all_fours: gettext("Get onto your hands and knees when you are ready. Take your time."),
    lie_on_back: gettext("Roll gently onto your back."),
    lie_on_front: gettext("Roll gently onto your front."),
    lie_on_side: gettext("Roll gently onto your side."),
    lie_on_left: gettext("Roll gently onto your left side."),
    lie_on_right: gettext("Roll gently onto your right side."),
    too_close: gettext(
      "I cannot see all of you. If there is room, shift a little away from the phone.",
    ),
    move_headward: gettext("I cannot see your feet. Slide a little toward your pillow."),
    move_footward: gettext("I cannot see your upper body. Slide a little toward your feet."),
    body_covered: gettext(
      "I cannot see you clearly. Push aside any blanket or pillow that hides you.",
    ),
    far_limb_hidden: gettext(
      "The side that you are working is partly hidden from me, so I may miss a movement.",
    ),
    step_closer: gettext("You are rather far from the phone. Next time, put it a little closer."),
    end_on: gettext("I see you from one end. Next time, put the phone level with your hips."),
    limit_sideways: limit,
    limit_frontal: limit,
    limit_left: limit,
    limit_right: limit,
    limit_hidden: limit,
  };
}

function onAllFours(): Texts {
  return {
    move_headward: gettext("I cannot see your feet. Move forward a little."),
    move_footward: gettext("I cannot see your upper body. Move back a little."),
  };
}

export function adviceText(code: string, posture: Posture = "standing"): string {
  const own = [
    posture === "all-fours" && onAllFours(),
    isLying(posture) && lying(posture),
    (posture === "chair" || posture === "table") && seated(),
    upright(),
  ];
  return own.map((texts) => (texts ? texts[code] : "")).find(Boolean) || "";
}
