// The sign-in page: says if this browser still holds unsent data.
import { forgetPlan } from "../offline/keeping";
import { explainUnsentForms } from "../portal/installing";
import { showNotice } from "../portal/notices";
import { usersWithUnsent } from "../stream/unsent";

explainUnsentForms();
// A sign-in that has ended must not open the patient's pages offline either.
forgetPlan();
usersWithUnsent().then((users) => users.size && showNotice("sign-in-to-send"));
