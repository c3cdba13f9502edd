//! A file manager's side of a drag and drop, by the XDND protocol.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

use super::formats::Format;
use super::track::Track;

/// Drops a file on the plugin's window in its frame, which must accept the file.
pub fn drop_file<F: Format>(track: &mut Track<F>, path: &str) {
    let (x, target) = (x11rb::connect(None).unwrap().0, track.inner());
    let atom = |name: &str| x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
    let (source, root) = (x.generate_id().unwrap(), x.setup().roots[0].root);
    let (class, plain) = (WindowClass::INPUT_ONLY, CreateWindowAux::new());
    x.create_window(0, source, root, 0, 0, 1, 1, 0, class, 0, &plain).unwrap();
    x.set_selection_owner(source, atom("XdndSelection"), CURRENT_TIME).unwrap();
    let send = |name: &str, data: [u32; 5]| {
        let message = ClientMessageEvent::new(32, target, atom(name), data);
        x.send_event(false, target, EventMask::NO_EVENT, message).unwrap().check().unwrap();
    };
    let mut accepts = |answer: &str| {
        let (answer, mut accepted) = (atom(answer), None);
        track.until("the window's answer", |_| {
            match x.poll_for_event().unwrap() {
                Some(Event::SelectionRequest(request)) => give(&x, request, path),
                Some(Event::ClientMessage(message)) if message.type_ == answer => {
                    accepted = Some(message.data.as_data32()[1] & 1 == 1);
                }
                _ => {}
            }
            accepted.is_some()
        });
        accepted == Some(true)
    };
    send("XdndEnter", [source, 5 << 24, atom("text/uri-list"), NONE, NONE]);
    send("XdndPosition", [source, 0, 300 << 16 | 200, CURRENT_TIME, atom("XdndActionCopy")]);
    assert!(accepts("XdndStatus"));
    send("XdndDrop", [source, 0, CURRENT_TIME, 0, 0]);
    assert!(accepts("XdndFinished"));
}

fn give(x: &impl Connection, request: SelectionRequestEvent, path: &str) {
    let SelectionRequestEvent { time, requestor, selection, target, property, .. } = request;
    let list = format!("file://{}\r\n", path.replace('%', "%25"));
    x.change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes()).unwrap();
    let (response_type, sequence) = (SELECTION_NOTIFY_EVENT, 0);
    let given = SelectionNotifyEvent {
        response_type,
        sequence,
        time,
        requestor,
        selection,
        target,
        property,
    };
    x.send_event(false, requestor, EventMask::NO_EVENT, given).unwrap().check().unwrap();
}
