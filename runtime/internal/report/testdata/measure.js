// Looks at each report in its frame as a reader would, and lists the faults in #faults.
addEventListener("load", () => {
  const faults = [];
  const overlap = (a, b) => {
    const slack = 0.2 * Math.min(a.height, b.height, a.width, b.width); // a line's box is larger than its letters
    return Math.min(a.right, b.right) - Math.max(a.left, b.left) > slack && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1.5 * slack;
  };
  let charts = 0;
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument, root = page.documentElement;
    const fault = (text) => faults.push(`${frame.name} at ${frame.width} px: ${text}`);
    if (root.scrollWidth > root.clientWidth) fault(`the page is ${root.scrollWidth} px wide`);
    if (page.querySelector(".verdict").getBoundingClientRect().top > 300) fault("the verdict is not on the first screen");
    if (page.querySelector("script, img, link, iframe, object")) fault("an element loads or runs something");
    for (const svg of page.querySelectorAll("svg")) {
      charts++;
      const title = svg.closest("figure").querySelector("h3").textContent, box = svg.getBoundingClientRect();
      const labels = [...svg.querySelectorAll("text")].map((e) => ({ text: e.textContent, box: e.getBoundingClientRect() }));
      if (labels.length < 5) fault(`${title} has ${labels.length} labels`);
      labels.forEach((a, i) => {
        if (a.box.left < box.left - 6 || a.box.right > box.right + 6 || a.box.top < box.top - 6 || a.box.bottom > box.bottom + 6) fault(`${title}: ${a.text} sticks out`);
        if (a.text.length > 2 && Math.min(a.box.width, a.box.height) < 9) fault(`${title}: ${a.text} is too small`);
        for (const b of labels.slice(0, i)) if (overlap(a.box, b.box)) fault(`${title}: ${a.text} overlaps ${b.text}`);
      });
    }
  }
  const list = Object.assign(document.createElement("pre"), { id: "faults", textContent: [`measured ${charts}`, ...faults].join("\n") });
  document.body.replaceChildren(list);
});
