// A measure's value in words. Extension is written as clinicians write it, with 0° for straight.
import { whole } from "../shared/rounding";

/** With `has_lag`, a value below 0 falls short of straight. With `is_hinge`, one above goes past. */
export interface Measured {
  unit: string;
  has_lag?: boolean;
  is_hinge?: boolean;
}

/** A repetition's peak, or a mean of peaks. */
export function peakText(value: number, { unit, has_lag, is_hinge }: Measured): string {
  const size = whole(value);
  if (has_lag && size < 0) return interpolate(gettext("lag %s°"), [-size]);
  return `${is_hinge && size > 0 ? "+" : ""}${size}${unit}`;
}

/** One moment of a movement, at which a bent joint is no lag. */
export function readingText(value: number, { unit, is_hinge }: Measured): string {
  const size = whole(value);
  if (is_hinge && size < 0) return interpolate(gettext("%s° bent"), [-size]);
  return `${is_hinge && size > 0 ? "+" : ""}${size}${unit}`;
}
