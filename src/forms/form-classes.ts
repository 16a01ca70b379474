// This file lists the built-in classes that need a screen.
import { UserError } from '../base/user-error.ts';
import { grouped } from '../base/wording.ts';
import type { BuiltInClass, Machine } from '../language/machine.ts';
import { withoutEffect } from '../language/no-effect.ts';
import { needs, type Datum } from '../language/values/datum.ts';
import { asInstance, Instance } from '../language/values/instance.ts';
import { LimitError } from '../query/limits.ts';
import { Control, type Host } from './control.ts';
import { Browse } from './controls/browse.ts';
import { CheckBox, PushButton, RadioButton } from './controls/buttons.ts';
import { ComboBox } from './controls/combo-box.ts';
import { Container, Notebook, TabBox } from './controls/containers.ts';
import { LineControl, Outline, Picture, Text } from './controls/decorations.ts';
import { Editor } from './controls/editor.ts';
import { EntryField } from './controls/entry-field.ts';
import { Progress, Slider } from './controls/gauges.ts';
import { FormColumn } from './controls/grid-column.ts';
import { ListBox } from './controls/list-box.ts';
import { ReportViewer } from './controls/report-viewer.ts';
import { RowGrid } from './controls/row-grid.ts';
import { Seeker } from './controls/seeker.ts';
import { SpinBox } from './controls/spin-box.ts';
import { TreeItem } from './controls/tree-item.ts';
import { TreeView } from './controls/tree-view.ts';
import type { FormStage } from './form-screen.ts';
import { Form } from './form.ts';
import { membersOfClass } from './members/index.ts';
import { FormMenu } from './menu.ts';
import { frameOfApplication, OpenForms } from './open-forms.ts';
import { joinParent } from './part.ts';

const CONTROLS: Readonly<Record<string, new (kind: string, host: Host) => Control>> = {
  TEXT: Text,
  TEXTLABEL: Text,
  LINE: LineControl,
  RECTANGLE: Outline,
  SHAPE: Outline,
  IMAGE: Picture,
  OLE: Picture,
  ACTIVEX: Picture,
  PAINTBOX: Picture,
  ENTRYFIELD: EntryField,
  SPINBOX: SpinBox,
  SEEKER: Seeker,
  EDITOR: Editor,
  CHECKBOX: CheckBox,
  RADIOBUTTON: RadioButton,
  PUSHBUTTON: PushButton,
  LISTBOX: ListBox,
  COMBOBOX: ComboBox,
  GRID: RowGrid,
  BROWSE: Browse,
  TABBOX: TabBox,
  NOTEBOOK: Notebook,
  CONTAINER: Container,
  PROGRESS: Progress,
  SLIDER: Slider,
  SCROLLBAR: Slider,
  HSCROLLBAR: Slider,
  VSCROLLBAR: Slider,
  TREEVIEW: TreeView,
  REPORTVIEWER: ReportViewer,
};

const MOST_CONTROLS = 1000;

function hostOf(parent: Datum | undefined, kind: string): Host {
  if (parent instanceof Form) return parent;
  if (parent instanceof Control) return parent.host;
  throw new UserError(`A ${kind} needs a form or a container to lie on. Write new ${kind}(this).`);
}

function controlClass(kind: string): BuiltInClass {
  return (_, [parent, name]) => {
    const control = joinParent(new CONTROLS[kind]!(kind, hostOf(parent, kind)), asInstance(parent), name);
    if (control.siblings.push(control) > MOST_CONTROLS)
      throw new LimitError(`A form or a container holds ${grouped(MOST_CONTROLS)} controls at most.`);
    return control;
  };
}

/** Makes a menu object. A menu bar with no form belongs to the application. */
function menuOn(forms: OpenForms, kind: string, [given, name]: readonly Datum[]): FormMenu {
  const parent = given instanceof Instance ? given : (frameOfApplication(forms.machine) ?? new Instance());
  const menu = new FormMenu(kind, forms, (released) => {
    if (forms.frameMenu === released) forms.frameMenu = undefined;
    if (parent instanceof Form && parent.menu === released) parent.menu = undefined;
  });
  if (parent instanceof FormMenu) parent.children.push(menu);
  else if (kind !== 'POPUP' && parent instanceof Form) parent.menu = menu;
  else if (kind !== 'POPUP') [forms.frameMenu, forms.machine.windows] = [menu, forms];
  return joinParent(menu, parent, name);
}

/** Tells `do --check` and the dot prompt which members of a class have no effect. */
function marked(kind: string, make: BuiltInClass): BuiltInClass {
  const idle = [...membersOfClass(kind).values()].filter(({ hasEffect }) => !hasEffect);
  return withoutEffect(make, idle.map(({ name }) => name).join(' '));
}

/**
 * Returns the form classes for one machine. `findStage` is called when a form is first shown, and throws if there
 * is no terminal.
 */
export function formClasses(findStage: () => FormStage): Record<string, BuiltInClass> {
  let known: OpenForms | undefined;
  const formsOf = (machine: Machine): OpenForms => (known ??= new OpenForms(machine, findStage));
  const menus = ['MENUBAR', 'MENU', 'POPUP'].map((kind): [string, BuiltInClass] => [
    kind,
    (machine, args) => menuOn(formsOf(machine), kind, args),
  ]);
  const classes: Record<string, BuiltInClass> = {
    FORM: (machine, [text]) => new Form(formsOf(machine)).put(text?.type === 'C' ? { text } : {}),
    SUBFORM: (machine, [parent]) => new Form(formsOf(machine), 'SUBFORM').put({ parent }),
    ...Object.fromEntries(Object.keys(CONTROLS).map((kind) => [kind, controlClass(kind)])),
    ...Object.fromEntries(menus),
    GRIDCOLUMN: (_, [grid]) => new FormColumn(hostOf(grid, 'GRIDCOLUMN')).put({ parent: grid }),
    TREEITEM(_, [owner, name]) {
      if (owner instanceof TreeView || owner instanceof TreeItem)
        return joinParent(new TreeItem(owner, owner instanceof TreeItem ? owner.tree : owner), owner, name);
      throw needs('A TreeView or a TreeItem', owner);
    },
  };
  return Object.fromEntries(Object.entries(classes).map(([kind, make]) => [kind, marked(kind, make)]));
}
