// A long calculation comes in steps: this shows how far it is, and asks for the page again.
// `answer` differs each time, since another worker's answer may be no further on than the last.
popdash.Calculating = ({ done, total, label, answer }) => {
  // Before the paint, so that the page never passes for ready.
  React.useLayoutEffect(() => void popdash.refresh(), [answer]);
  const h = React.createElement;
  return h("label", { className: "card calculating" }, label, h("progress", { value: done, max: total }));
};
