//! Who may use each route. Every kind of caller, from our region and the next, sends each route the same
//! well-formed request about our things. Those in the table must succeed, and all others must fail.

mod callers;
mod requests;
mod table;

use super::support::*;
use crate::server::records::Kind;
use crate::server::web::routes;
use callers::{Caller, Region, World};
use std::collections::BTreeSet;
use table::{Reach, TABLE};

#[test]
fn every_route_and_server_function_is_in_the_table_once_and_admits_someone() {
    let served =
        routes::table(Kind::Demo).into_iter().map(|route| format!("{} {}", route.method, route.path));
    let mut listed: Vec<_> = TABLE.iter().flat_map(|(.., routes)| routes.iter().copied()).collect();
    listed.sort_unstable();
    assert_eq!(listed, Vec::from_iter(BTreeSet::from_iter(served)));
    assert!(TABLE.iter().all(|(callers, ..)| !callers.is_empty()));
}

/// `None` for a reply that is neither, such as a complaint about the request.
fn has_succeeded(route: &str, reply: &Reply) -> Option<bool> {
    match reply.status {
        401 | 403 | 404 => Some(false),
        // Another hospital holds the case, or a code or a choice is not this caller's.
        409 | 422 => Some(false),
        303 if reply.header("location").starts_with("/login?next=") => Some(false),
        // This one leaves out what it refuses.
        200 if route.ends_with("/crew/cases") => Some(reply.ok()["snapshot"] != json!([])),
        200 | 204 | 303 => Some(true),
        _ => None,
    }
}

/// What of our patient a caller may never be sent.
fn secrets_from(caller: Caller, region: Region) -> &'static [&'static str] {
    use Caller::*;
    match (caller, region) {
        (Hospital | CaseSecret | ActivityToken | ConfirmedToken, Region::Ours) => &[],
        (Dispatcher, Region::Ours) => &[NAME],
        _ => &[NAME, "胸が痛い"],
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn each_route_serves_the_callers_listed_and_refuses_all_others() {
    let mut world = World::new().await;
    let mut wrong = Vec::new();
    for (admitted, reach, routes) in TABLE {
        let is_admitted = |&(caller, region): &(Caller, Region)| {
            admitted.contains(&caller) && (region == Region::Ours || *reach == Reach::Own)
        };
        // The refused go first, so that none fails only because something was used up.
        let mut everyone = callers::everyone();
        everyone.sort_by_key(is_admitted);
        for route in *routes {
            for &(caller, region) in &everyone {
                let reply = requests::send(&mut world, route, caller, region).await;
                // The demo's inbox stands in for the phones that its messages would reach.
                let leaks = *route != "GET /demo/inbox"
                    && secrets_from(caller, region).iter().any(|secret| contains(&reply.bytes, secret));
                if leaks || has_succeeded(route, &reply) != Some(is_admitted(&(caller, region))) {
                    wrong.push(format!(
                        "{route} as {caller:?} of {region:?}: {}, leaks: {leaks}",
                        reply.status
                    ));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
