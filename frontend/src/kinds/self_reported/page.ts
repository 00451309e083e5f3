// The patient's page for an exercise with no camera.
import { greetIfCalled } from "../../listening/between-exercises";
import { voiceWithControl } from "../../listening/control";
import { openGuide } from "./opening";

const voice = voiceWithControl();
openGuide(voice);
greetIfCalled(voice);
