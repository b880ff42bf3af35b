// What the first release keeps in a phone's localStorage. Phones hold such records when a new release
// arrives, so never edit these to suit a new format: add that format's records beside them.

export const STORED_AT = 1797730000000;
export const STORED_PHOTO = "0f0e0d0c0b0a09080706050403020100";

export const STORED_RECORDS = {
  "hanso.case.11111111111111111111111111111111": `{
    "key":"11111111111111111111111111111111","secret":"00112233445566778899aabbccddeeff","crew":1,
    "made_at":1797730000000,"number":null,
    "unsent":{"secret":"00112233445566778899aabbccddeeff",
      "form":{"declared":"critical","name":"試験 三郎","sex":"male","era":"showa","birth_year":"25","birth_month":"3",
        "birth_day":"4","estimated_age":"","complaint_chips":"胸痛,嘔吐","complaint":"冷や汗","history_chips":"高血圧",
        "history":"","scale":"jcs","jcs":"10","jcs_marks":"","gcs":"","breathing":"","pulse":"112","systolic":"",
        "diastolic":"","spo2":"","temperature":"","rhythm":"","oxygen":"","spo2_on_oxygen":"","event":"","onset_day":"",
        "onset_time":"","usual_hospital":"","usual_clinic":"","medicines":"","allergies":"そば","daily_activity":"",
        "care_level":"","residence":"","companion":"","treatment":"","arrival_minutes":"","areas":"1,2","phone":""},
      "position":{"latitude":38.2404,"longitude":140.3633},"draft":"22222222222222222222222222222222",
      "photos":[{"id":"0f0e0d0c0b0a09080706050403020100","held":false}],"queued_ms":null},
    "approved_at":null,
    "unsent_steps":[
      {"command":"33333333333333333333333333333333","taken_at":1797730000000,"step":{"add_vitals":{"form":{"pulse":"124"}}}},
      {"command":"44444444444444444444444444444444","taken_at":1797730000000,"step":"leave_scene"}],
    "unsent_photos":[{"id":"0f0e0d0c0b0a09080706050403020100","held":false}]}`,
  "hanso.draft.55555555555555555555555555555555": `{
    "is_amendment":false,"id":"55555555555555555555555555555555","saved_at":1797730000000,
    "form":{"name":"試験 春子","sex":"female","era":"showa","complaint_chips":"腹痛","scale":"jcs","spo2":"96","areas":"1,2"},
    "photos":[],"window_closes_at":null}`,
};
