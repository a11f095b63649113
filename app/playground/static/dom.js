// Every element is made here. A string child becomes a text node, so no text is ever markup.

export const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== null) element.setAttribute(name, value);
  }
  for (const child of children.flat(2)) if (child) element.append(child);
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const remark = (...children) => html("p", { class: "remark" }, ...children);

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Fill a tab list. It is one stop for Tab, and the arrow keys choose within it. */
export function tabs(list, labels, chosen, choose) {
  const mark = (index) => {
    buttons.forEach((button, each) => {
      button.setAttribute("aria-selected", each === index);
      button.tabIndex = each === index ? 0 : -1;
    });
  };
  const select = (index) => {
    mark(index);
    buttons[index].focus();
    choose(index);
  };
  const buttons = labels.map((label, index) => {
    const onkeydown = (event) => {
      const upright = list.ariaOrientation === "vertical" && { ArrowUp: index - 1, ArrowDown: index + 1 };
      const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1, ...upright }[event.key];
      if (next === undefined || event.altKey) return;
      event.preventDefault();
      select((next + labels.length) % labels.length);
    };
    return html("button", { role: "tab", onclick: () => select(index), onkeydown }, label);
  });
  const hadFocus = list.contains(document.activeElement);
  list.replaceChildren(...buttons);
  mark(chosen);
  if (hadFocus) buttons[chosen].focus();
  return buttons;
}
