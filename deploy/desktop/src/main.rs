//! A window and a tray icon. The stack is the business of `shenasctl desktop` (cli/commands/desktop.ts),
//! which answers each line with a sign-in link or a failure, and stops what it started when its input ends.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use tauri::menu::{MenuBuilder, MenuItem, SubmenuBuilder};
use tauri::tray::TrayIconBuilder;
use tauri::{App, AppHandle, Manager, RunEvent, Url, WebviewWindow, WebviewWindowBuilder, WindowEvent};

const START_PAGE: &str = "tauri://localhost/index.html";

type Keeper = Mutex<Child>;
type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() {
    tauri::Builder::default()
        .plugin(tauri_plugin_single_instance::init(|app, _, _| show(app)))
        .setup(|app| add_menus(app).and_then(|()| open_window(app)))
        .on_menu_event(|app, event| match event.id().as_ref() {
            "show" => show(app),
            "reconnect" => reconnect(app),
            "quit" => app.exit(0),
            _ => {}
        })
        .on_window_event(|window, event| {
            // Sources and devices go on syncing while the window is closed.
            if let WindowEvent::CloseRequested { api, .. } = event {
                api.prevent_close();
                let _ = window.hide();
            }
        })
        .build(tauri::generate_context!())
        .expect("shenas could not open its window")
        .run(|app, event| {
            if let RunEvent::Exit = event {
                // Waiting closes the keeper's input first.
                let _ = app.state::<Keeper>().lock().unwrap().wait();
            }
        });
}

fn add_menus(app: &App) -> Outcome {
    let reconnect = MenuItem::with_id(app, "reconnect", "Reconnect", true, Some("CmdOrCtrl+R"))?;
    let quit = MenuItem::with_id(app, "quit", "Quit", true, Some("CmdOrCtrl+Q"))?;
    let tray = MenuBuilder::new(app).text("show", "Show shenas").text("quit", "Quit").build()?;
    let icon = app.default_window_icon().ok_or("The app has no icon.")?;
    TrayIconBuilder::with_id("shenas").icon(icon.clone()).menu(&tray).build(app)?;
    // Some desktops show no tray, so the window needs its own way to quit.
    let bar = SubmenuBuilder::new(app, "shenas").items(&[&reconnect, &quit]).build()?;
    app.set_menu(MenuBuilder::new(app).item(&bar).build()?)?;
    Ok(())
}

fn open_window(app: &App) -> Outcome {
    let dashboard = Arc::new(Mutex::new(None));
    let allowed = dashboard.clone();
    let window = WebviewWindowBuilder::new(app, "main", Default::default())
        .title("shenas")
        .inner_size(1200.0, 800.0)
        // Otherwise dropped files never reach the page.
        .disable_drag_drop_handler()
        // With no address bar, another site could pass for the dashboard.
        .on_navigation(move |url| {
            let is_ours = url.scheme() == "tauri" || *allowed.lock().unwrap() == Some(url.origin());
            if !is_ours && matches!(url.scheme(), "http" | "https") {
                let _ = open::that_detached(url.as_str());
            }
            is_ours
        })
        .build()?;

    let mut keeper = Command::new(std::env::current_exe()?.with_file_name("shenasctl"))
        .arg("desktop")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let answers = BufReader::new(keeper.stdout.take().unwrap());
    app.manage(Mutex::new(keeper));
    std::thread::spawn(move || {
        for answer in answers.lines().map_while(Result::ok) {
            match Url::parse(&answer) {
                Ok(link) if link.scheme() == "http" => {
                    *dashboard.lock().unwrap() = Some(link.origin());
                    let _ = window.navigate(link);
                }
                _ => show_start_page(&window, &answer),
            }
        }
        show_start_page(&window, "shenasctl has ended. Quit the app and start it again.");
    });
    reconnect(app.handle());
    Ok(())
}

fn show_start_page(window: &WebviewWindow, failure: &str) {
    let _ = window.navigate(Url::parse_with_params(START_PAGE, [("failure", failure)]).unwrap());
}

fn reconnect(app: &AppHandle) {
    let (keeper, window) = (app.state::<Keeper>(), app.get_webview_window("main").unwrap());
    if keeper.lock().unwrap().stdin.as_ref().is_some_and(|mut input| writeln!(input).is_ok()) {
        show_start_page(&window, "");
    }
}

fn show(app: &AppHandle) {
    if let Some(window) = app.get_webview_window("main") {
        let _ = window.show().and_then(|()| window.unminimize()).and_then(|()| window.set_focus());
    }
}
