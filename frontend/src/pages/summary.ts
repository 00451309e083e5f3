// A session's summary.
import { speakSummary } from "../listening/between-exercises";

speakSummary();
