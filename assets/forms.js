// The keyboard in forms, dialogs and tables.
document.addEventListener(
  "keydown",
  ({ key, target }) => {
    if (key === "Enter" && target.matches("input[data-form]")) target.closest(".form")?.querySelector(".primary")?.click();
    // The table of bodies has its own use for Enter, which is to edit a number.
    if (key === "Enter" && target.matches(".ag-cell:not(#bodies-table *), .remove-body")) target.click();
    // An open list takes the first Escape for itself.
    if (key === "Escape" && !target.matches("[data-expanded]")) {
      document.querySelectorAll("[role=dialog] [data-command=choose]").forEach((close) => close.checkVisibility() && close.click());
    }
  },
  true,
);
