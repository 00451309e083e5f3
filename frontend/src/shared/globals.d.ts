// Django's JavaScript catalogue defines these. `makemessages` finds texts by these names.
declare function gettext(text: string): string;
declare function pgettext(context: string, text: string): string;
declare function interpolate(format: string, values: (string | number)[]): string;
declare function ngettext(one: string, several: string, count: number): string;
