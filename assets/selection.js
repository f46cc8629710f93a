// The page's selected areas: one set, held in the URL, that every map, chart and table follows.
// popdash/dashboard/pages/compare/selection.py describes the parameter, and reads it on the server.
(() => {
  const PARAM = "pick";
  const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  const PAUSE = 1500;
  const listeners = new Set();
  // `roster` is null on a page that offers no selection. `places` are positions in it.
  let state = { roster: null, pick: null, places: new Set(), codes: new Set(), finding: null };

  const pickIn = (query) => new URLSearchParams(query).get(PARAM);

  function encode(roster, places) {
    const digits = new Uint8Array(Math.ceil(roster.codes.length / 6));
    for (const place of places) digits[Math.floor(place / 6)] |= 32 >> place % 6;
    return `${roster.name}:${Array.from(digits, (digit) => DIGITS[digit]).join("")}`;
  }

  function decode(roster, pick) {
    if (!roster || !pick) return [];
    const colon = pick.lastIndexOf(":");
    const [name, value] = [pick.slice(0, colon), pick.slice(colon + 1)];
    if (name === roster.name) {
      const isSet = (place) => DIGITS.indexOf(value[Math.floor(place / 6)]) & (32 >> place % 6);
      return [...roster.codes.keys()].filter((place) => isSet(place) && roster.names[place]);
    }
    const grouping = roster.groupings.find((one) => one.name === name);
    return grouping?.places[grouping.values.indexOf(value)] ?? [];
  }

  function update(changes) {
    state = { ...state, ...changes };
    listeners.forEach((listener) => listener());
  }

  function follow(roster) {
    const pick = pickIn(location.search);
    const places = decode(roster, pick);
    const sets = { places: new Set(places), codes: new Set(places.map((place) => roster.codes[place])) };
    // While nothing is selected the sets stay the same ones, and nothing is drawn again.
    update({ roster, pick, ...(places.length || state.places.size ? sets : {}) });
  }

  function setPick(pick) {
    history.replaceState({}, "", popdash.changed({ [PARAM]: pick }));
    follow(state.roster);
  }

  // An area with no name is on the roster, but not in this comparison.
  function setPlaces(places, add = false) {
    const wanted = [...places, ...(add ? state.places : [])].filter((place) => state.roster.names[place]);
    setPick(wanted.length ? encode(state.roster, wanted) : null);
  }

  const placesOf = (codes) => codes.map((code) => state.roster.placeOf.get(code));

  function toggle(code) {
    const [place] = placesOf([code]);
    if (state.places.has(place)) setPlaces([...state.places].filter((other) => other !== place));
    else if (state.roster.names[place]) setPlaces([place], true);
  }

  function subscribe(listener) {
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  // The server wrote the page's download links before the latest selection.
  function renewLink(event) {
    const link = state.roster && event.target.closest?.("a[download][href*='/download/']");
    if (!link) return;
    const url = new URL(link.href);
    if (state.pick) url.searchParams.set(PARAM, state.pick);
    else url.searchParams.delete(PARAM);
    link.href = url;
  }
  for (const type of ["click", "auxclick", "contextmenu"]) addEventListener(type, renewLink, true);

  popdash.useSelection = () => React.useSyncExternalStore(subscribe, () => state);

  // For what is slow to draw, which lets the maps be painted first. Out of sight, it waits until the user pauses.
  popdash.useSelectionSoon = (element) => {
    const [shown, setShown] = React.useState(state);
    const latest = popdash.useSelection();
    React.useEffect(() => {
      if (latest.places === shown.places) return;
      const show = () => setShown(state);
      const observer = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && show());
      observer.observe(element());
      const timer = setTimeout(show, PAUSE);
      return () => {
        observer.disconnect();
        clearTimeout(timer);
      };
    }, [latest.places, shown.places]);
    return shown;
  };

  popdash.selection = {
    pickIn, follow, setPick, setPlaces, toggle,
    setCodes: (codes, add) => setPlaces(placesOf(codes), add),
    setFinding: (finding) => update({ finding }),
  };
})();
