// A new form, menu or data module starts as a small source that works, since none of them has a designer yet.

/** Makes a class's name from a file's name, which may hold any character. */
function className(name: string, ending: string): string {
  return name.replace(/\W|^[\d\W]+/g, '') + ending;
}

/** Each of these gives the first text of a file, from its name without the extension. */
export const STARTING_TEXTS = {
  form: (name: string): string => `local f
f = new ${className(name, 'Form')}()
f.open()

class ${className(name, 'Form')} of FORM
   this.text = "${name.replace(/[^\p{L}\d _-]/gu, '')}"

   this.done = new PUSHBUTTON(this)
   with (this.done)
      text = "Close"
      onClick = {; form.close()}
   endwith
endclass
`,
  menu: (name: string): string => `parameter formObj
new ${className(name, 'Menu')}(iif(empty(formObj), _app.frameWin, formObj), "root")

class ${className(name, 'Menu')}(formObj, name) of MENUBAR(formObj, name)
   this.file = new MENU(this)
   this.file.text = "&File"

   this.file.leave = new MENU(this.file)
   with (this.file.leave)
      text = "E&xit"
      onClick = {; quit}
   endwith
endclass
`,
  dataModule: (name: string): string => `class ${className(name, 'DataModule')} of DATAMODULE
   // Give each table a query, like this:
   // this.customers = new QUERY(this)
   // this.customers.sql = "select * from customer"
   // this.customers.active = true
endclass
`,
};
